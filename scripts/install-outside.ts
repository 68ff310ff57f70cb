import { installPackages } from './outside-packages.ts';

for (const listFile of process.argv.slice(2)) installPackages(listFile);
