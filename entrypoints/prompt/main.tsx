import { PromptWindow } from '../../components/prompt/prompt-window.tsx';
import { mount } from '../../components/shell/mount.tsx';

mount(<PromptWindow />);
