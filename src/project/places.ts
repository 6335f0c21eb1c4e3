import type { Position } from '../model/problems.js';
import { pathWithin } from './folders.js';
import type { Project } from './project.js';

/** A position as results give it: the same on every machine. */
export function placeIn({ root }: Pick<Project, 'root'>, position: Position): Position {
  return { ...position, file: pathWithin(root, position.file) };
}
