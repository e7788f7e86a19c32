import { isJsonObject } from '../../../common/json';
import type { JsonObject } from '../../../common/json';
import type { AggregationPlan } from './aggregation_plan';
import { flatten, isMultiBucket, isSingleBucket } from './aggregation_tree';
import type { AggregationNode } from './aggregation_tree';
import type { TimedRow } from './extractor';

interface Split {
  node: AggregationNode;
  answer: JsonObject;
}

const childOf = (bucket: JsonObject, { name }: AggregationNode) =>
  (Object.hasOwn(bucket, name) ? bucket[name] : {}) as JsonObject;

function bucketsOf({ buckets = [] }: JsonObject): JsonObject[] {
  if (Array.isArray(buckets)) return buckets as JsonObject[];
  return Object.entries(buckets as object).map(([key, bucket]) => ({ key, ...bucket }));
}

function metricOf({ value, values, location, top }: JsonObject): unknown {
  if (isJsonObject(location)) return `${location.lat},${location.lon}`;
  if (Array.isArray(values)) return (values[0] as JsonObject | undefined)?.value;
  if (isJsonObject(values)) return Object.values(values)[0];
  if (Array.isArray(top)) return Object.values(top[0]?.metrics ?? {})[0];
  return value;
}

/** Turns nested buckets into rows: one for each innermost bucket that the job needs. */
export class AggregationRows {
  readonly droppedTerms = new Set<string>();
  /** Every bucket passed, as a measure of the answer's size. */
  bucketCount = 0;
  private readonly needed: Set<AggregationNode>;

  constructor(
    private readonly plan: AggregationPlan,
    private readonly fields: string[],
  ) {
    const isUsed = (node: AggregationNode) => node === plan.timeline || fields.includes(node.name);
    this.needed = new Set(flatten([plan.root]).filter((node) => flatten([node]).some(isUsed)));
  }

  read(aggregations: JsonObject): Generator<TimedRow> {
    return this.readBucket([this.plan.root], aggregations, new Map(), NaN);
  }

  private *readBucket(
    nodes: AggregationNode[],
    bucket: JsonObject,
    values: Map<string, unknown>,
    time: number,
  ): Generator<TimedRow> {
    const split = this.collect(nodes, bucket, values);
    if (!split) {
      yield { time, row: this.fields.map((name) => values.get(name) ?? undefined) };
      return;
    }
    const { node, answer } = split;
    if (Number(answer.sum_other_doc_count) > 0) this.droppedTerms.add(node.name);
    for (const inner of bucketsOf(answer)) {
      this.bucketCount++;
      if (!inner.doc_count) continue;
      const keys =
        node.type === 'composite'
          ? Object.entries(inner.key as JsonObject)
          : [[node.name, inner.key_as_string ?? inner.key] as const];
      const innerValues = new Map([...values, ...keys, ['doc_count', inner.doc_count] as const]);
      const innerTime =
        node === this.plan.timeline ? Number(childOf(inner, this.plan.latestTime).value) : time;
      yield* this.readBucket(node.children, inner, innerValues, Math.floor(innerTime));
    }
  }

  /** Notes the metrics of a bucket, and finds the aggregation that splits it further. */
  private collect(nodes: AggregationNode[], bucket: JsonObject, values: Map<string, unknown>) {
    let split: Split | undefined;
    for (const node of nodes.filter((candidate) => this.needed.has(candidate))) {
      const answer = childOf(bucket, node);
      if (isMultiBucket(node)) {
        split = { node, answer };
      } else if (isSingleBucket(node)) {
        values.set(node.name, answer.doc_count);
        split = this.collect(node.children, answer, values) ?? split;
      } else {
        values.set(node.name, metricOf(answer));
      }
    }
    return split;
  }
}
