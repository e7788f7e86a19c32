import { TidemarkPlugin } from './plugin';

export const plugin = () => new TidemarkPlugin();
