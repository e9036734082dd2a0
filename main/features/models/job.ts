// What the steps of one attempt work with.
import type { Turn } from '../../../common/turn.ts';
import type { Json } from '../../base/json.ts';
import type { Dialogue } from './attempt.ts';
import type { ModelsDeps } from './index.ts';
import type { Target } from './target.ts';
import type { Trial } from './trials.ts';

export interface Job {
  deps: ModelsDeps;
  turn: Turn;
  dialogue: Dialogue;
  target: Target;
  trial: Trial;
  /** The config as the attempt found it. */
  original: Json;
}
