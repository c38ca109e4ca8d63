import { mount } from '../../components/shell/mount.tsx';
import { Popup } from '../../components/shell/popup.tsx';

mount(<Popup />);
