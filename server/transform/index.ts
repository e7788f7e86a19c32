import type { JobKind } from '../jobs/job_kind';
import { transformKind } from './kind';

export const transformJobKinds: JobKind[] = [transformKind];
