import { PromptWindow } from '../../components/prompts/prompt-window.tsx';
import { mount } from '../../components/shell/mount.tsx';

mount(<PromptWindow />);
