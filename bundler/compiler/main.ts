import { type JobReply, type JobRequest, runJob } from './jobs.ts';

// The entry of a `CompilerProcess`. It answers each batch of jobs, in order, and ends with its parent.

let work = Promise.resolve();

process.on('message', (batch: JobRequest[]) => {
  work = work.then(async () => {
    const replies: JobReply[] = [];
    for (const request of batch) replies.push(await runJob(request));
    process.send?.(replies);
  });
});
