import { Dashboard } from '../../components/shell/dashboard.tsx';
import { mount } from '../../components/shell/mount.tsx';

mount(<Dashboard />);
