/** Like `Promise.all`, but nothing is still under way when it fails. */
export async function settleAll<const Work extends readonly unknown[]>(work: Work) {
  await Promise.allSettled(work);
  return Promise.all(work);
}
