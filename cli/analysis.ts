import type { Report, Request } from '../engine/analysis/report.js';
import type { Net } from '../engine/net/net.js';
import { counted } from '../engine/net/wording.js';
import type { Analyser, Engine } from '../library/analyser.js';
import { ProgressLine } from './terminal.js';

export async function analyseWithProgress(
  analyser: Analyser,
  file: string,
  net: Net,
  request: Request,
  seconds: number,
  engine?: Engine,
): Promise<Report> {
  const line = new ProgressLine();
  const report = await analyser.analyse(net, request, {
    seconds,
    engine,
    onProgress: ({ explored }) => line.show(`Analysing ${file}: ${counted(explored, 'marking')}`),
  });
  line.clear();
  return report;
}
