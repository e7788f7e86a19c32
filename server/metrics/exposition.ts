export const EXPOSITION_TYPE = 'text/plain; version=0.0.4; charset=utf-8';

export type Sample = [labels: Record<string, string>, value: number | undefined];

export interface Metric {
  /** A name that ends in `_total` is a counter, and any other a gauge. */
  name: string;
  help: string;
  /** One without a value is left out. */
  samples: Sample[];
}

const quote = (value: string) => `"${value.replace(/["\\]/g, '\\$&').replaceAll('\n', '\\n')}"`;

function linesOf({ name, help, samples }: Metric): string[] {
  const lines = samples.flatMap(([labels, value]) => {
    const pairs = Object.entries(labels).map(([label, text]) => `${label}=${quote(text)}`);
    return Number.isFinite(value) ? `${name}{${pairs.join(',')}} ${value}` : [];
  });
  const type = name.endsWith('_total') ? 'counter' : 'gauge';
  return lines.length > 0 ? [`# HELP ${name} ${help}`, `# TYPE ${name} ${type}`, ...lines] : [];
}

/** Prometheus's text format. */
export const expose = (metrics: Metric[]) => `${metrics.flatMap(linesOf).join('\n')}\n`;
