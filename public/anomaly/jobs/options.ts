import { isJsonObject } from '../../../common/json';

export const optionAt = (config: unknown, path: string): unknown =>
  path.split('.').reduce((node, name) => (isJsonObject(node) ? node[name] : undefined), config);

/** A copy with one option set. Undefined removes it, and any object that this leaves empty. */
export function withOption<Config extends object>(config: Config, path: string, value: unknown) {
  const [name = '', ...deeper] = path.split('.');
  const { [name]: current, ...others } = config as Record<string, unknown>;
  let next = value;
  if (deeper.length > 0) {
    const child = withOption(isJsonObject(current) ? current : {}, deeper.join('.'), value);
    next = Object.keys(child).length > 0 ? child : undefined;
  }
  return (next === undefined ? others : { ...config, [name]: next }) as Config;
}
