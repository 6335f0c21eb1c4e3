import { Option } from 'commander';

export const reachableOption = (): Option =>
  new Option('--reachable', 'also count what someone could obtain by their own means, step by step');
