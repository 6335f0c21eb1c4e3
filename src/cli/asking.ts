import { Option, type Command } from 'commander';
import { asOfOption, plannedOption, projectCommand, snapshotOption } from './options.js';

/** A command that asks about a backend's state, its snapshot, or what the plan would leave. */
export const askingCommand = (program: Command, usage: string, description: string): Command =>
  projectCommand(program, usage, description)
    .addOption(plannedOption())
    .addOption(asOfOption())
    .addOption(snapshotOption());

export const reachableOption = (): Option =>
  new Option('--reachable', 'also count what someone could obtain by their own means, step by step');
