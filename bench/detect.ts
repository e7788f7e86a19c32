// Usage: npm run bench -- detect [process] [scaling] [engine]
import { spawnSync } from 'node:child_process';
import { closeSync, existsSync, mkdtempSync, openSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join, resolve } from 'node:path';
import { jobConfigSchema } from '../common/anomaly/job_config';
import { DAY, MINUTE } from '../common/duration';
import { createEngine, restoreEngine, type Engine } from '../server/anomaly/detection';
import { Pacer } from '../server/pacer';
import { median, report } from './support/figures';
import { SHARED } from './support/shared_data';
import { longestStall } from './support/stalls';

const ROOT = resolve(__dirname, '..');
const TOOLS = join(SHARED, 'tools');
const RUNS = 5;
const SPAN = 15 * MINUTE;
const START = Date.UTC(2024, 0, 1);
const MEAN_BY_HOST = { function: 'mean', field_name: 'value', partition_field_name: 'host' };
const PRINT_PEAK_MEMORY =
  'data:text/javascript,process.on("exit",()=>console.error(process.resourceUsage().maxRSS))';

const jobOf = (detector: object) => ({
  analysis_config: { bucket_span: '15m', detectors: [detector] },
  data_description: { time_field: 'timestamp' },
});

/** Runs Node to its end with standard output going to a file. */
function runNode(args: string[], outputPath: string) {
  const output = openSync(outputPath, 'w');
  const startedAt = performance.now();
  const { status, stderr } = spawnSync(process.execPath, args, {
    stdio: ['ignore', output, 'pipe'],
  });
  const seconds = (performance.now() - startedAt) / 1000;
  closeSync(output);
  if (status !== 0) throw new Error(`node ${args.join(' ')} failed: ${stderr}`);
  return { seconds, stderr: String(stderr) };
}

class Workloads {
  private readonly output: string;
  private readonly job: string;

  constructor(private readonly folder: string) {
    this.output = join(folder, 'output');
    this.job = join(folder, 'job.json');
    writeFileSync(this.job, JSON.stringify(jobOf(MEAN_BY_HOST)));
  }

  /** `shape` is hosts, days and seconds between samples. */
  file(shape: string): string {
    const path = join(this.folder, `${shape.replaceAll(' ', '-')}.csv`);
    if (!existsSync(path)) runNode([join(TOOLS, 'workload.mjs'), ...shape.split(' ')], path);
    return path;
  }

  detect(shape: string): string[] {
    return [join(ROOT, 'bin/tidemark.js'), 'detect', '--job', this.job, this.file(shape)];
  }

  /** Median seconds of each command. They take turns, so that a busy spell slows all alike. */
  time(commands: string[][], runs = RUNS): number[] {
    const rounds = Array.from({ length: runs }, () =>
      commands.map((args) => runNode(args, this.output).seconds),
    );
    return commands.map((_, index) => median(rounds.map((round) => round[index] ?? NaN)));
  }

  peakMegabytes(shape: string): number {
    const { stderr } = runNode(['--import', PRINT_PEAK_MEMORY, ...this.detect(shape)], this.output);
    return Number(stderr.trim().split('\n').at(-1)) / 1024;
  }
}

function measureProcess(workloads: Workloads) {
  const shapes = ['100 14 900', '10 14 6'];
  const baseline = [join(TOOLS, 'split-baseline.mjs'), workloads.file('10 14 6')];
  const [yardstick = NaN, ...times] = workloads.time([
    baseline,
    ...shapes.map((shape) => workloads.detect(shape)),
  ]);
  report('yardstick', `${yardstick.toFixed(2)} s`);
  times.forEach((seconds, index) => {
    const figure = `${seconds.toFixed(2)} s, ${(seconds / yardstick).toFixed(2)} yardsticks`;
    report(`detect on workload ${shapes[index]}`, figure);
  });
}

function measureScaling(workloads: Workloads) {
  const shapes = ['100 14 900', '1000 14 900', '100 140 900'];
  const times = workloads.time(
    shapes.map((shape) => workloads.detect(shape)),
    1,
  );
  shapes.forEach((shape, index) => {
    const ratio = (times[index] ?? NaN) / (times[0] ?? NaN);
    const peak = workloads.peakMegabytes(shape).toFixed(0);
    report(`workload ${shape}`, `${ratio.toFixed(1)} times the first, peak memory ${peak} MB`);
  });
}

const engineJobOf = (detector: object) => ({
  job_id: 'bench',
  ...jobConfigSchema.parse(jobOf(detector)),
});

/** A daily wave with a repeatable jitter. */
const valueAt = (time: number, host: number) =>
  100 + 40 * Math.sin((2 * Math.PI * time) / DAY) + ((Math.sin(time / 1000 + host) * 1e4) % 5);

function addBucket(engine: Engine, bucket: number, hosts: readonly string[], samples = 1) {
  const time = START + bucket * SPAN;
  const values = hosts.map((_, host) => valueAt(time, host));
  const row: unknown[] = [0, ''];
  for (let sample = 0; sample < samples; sample++) {
    for (let host = 0; host < hosts.length; host++) {
      row[0] = values[host];
      row[1] = hosts[host];
      engine.add(time + sample, row);
    }
  }
}

const hostNames = (count: number) => Array.from({ length: count }, (_, host) => `host-${host}`);

function usedMemory(): number {
  globalThis.gc?.();
  const { heapUsed, arrayBuffers } = process.memoryUsage();
  return heapUsed + arrayBuffers;
}

function measureModelSize() {
  const hosts = hostNames(500);
  const before = usedMemory();
  const engine = createEngine(engineJobOf(MEAN_BY_HOST));
  for (let bucket = 0; bucket < (21 * DAY) / SPAN; bucket++) {
    addBucket(engine, bucket, hosts);
    Array.from(engine.advance(engine.watermark + SPAN));
  }
  const perSeries = (bytes: number) => `${(bytes / hosts.length / 1024).toFixed(1)} KB`;
  report('per series after 21 days: in memory', perSeries(usedMemory() - before));
  report('per series after 21 days: model_bytes', perSeries(engine.modelSizeStats().model_bytes));
  report('per series after 21 days: saved', perSeries([...engine.save()].join('\n').length));
}

function measureAdding() {
  const engine = createEngine(engineJobOf(MEAN_BY_HOST));
  const startedAt = performance.now();
  for (let bucket = 0; bucket < 1000; bucket++) addBucket(engine, bucket, hostNames(10), 200);
  report('adding two million rows', `${(performance.now() - startedAt).toFixed(0)} ms`);
}

/** Does the work with the pauses that a job makes. */
async function paced(work: Iterator<unknown>) {
  const pacer = new Pacer();
  while (!work.next().done) if (pacer.isDue()) await pacer.pause();
  await pacer.pause();
}

function* feed(engine: Engine, hosts: readonly string[], buckets: number) {
  for (let bucket = 0; bucket < buckets; bucket++) {
    const time = START + bucket * SPAN;
    for (const [number, host] of hosts.entries())
      yield engine.add(time, [valueAt(time, number), host]);
    yield* engine.advance(engine.watermark + SPAN);
  }
}

async function measureStalls() {
  const hosts = hostNames(30_000);
  for (const split of ['partition_field_name', 'over_field_name']) {
    const job = engineJobOf({ function: 'mean', field_name: 'value', [split]: 'host' });
    const engine = createEngine(job);
    const measure = async (name: string, work: Iterator<unknown>) =>
      report(
        `longest stall, ${hosts.length} of ${split}: ${name}`,
        await longestStall(() => paced(work)),
      );
    await measure('analyse', feed(engine, hosts, 30));
    await measure('save', engine.save());
    await measure('restore', restoreEngine(job, [...engine.save()]));
  }
}

const wants = (part: string) => process.argv.length <= 2 || process.argv.includes(part);

if (!existsSync(TOOLS)) console.log(`The detect command is not timed: ${TOOLS} is absent.`);
else {
  const folder = mkdtempSync(join(tmpdir(), 'tidemark-bench-'));
  try {
    const workloads = new Workloads(folder);
    // The first run may have to build the command.
    workloads.time([workloads.detect('1 1 900')], 1);
    if (wants('process')) measureProcess(workloads);
    if (wants('scaling')) measureScaling(workloads);
  } finally {
    rmSync(folder, { recursive: true });
  }
}
if (wants('engine')) {
  measureAdding();
  measureModelSize();
  void measureStalls();
}
