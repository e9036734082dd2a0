import type { VNode } from 'preact';
import { MOVE_STEPS, stepLabel, type MoveStep } from '../../../common/wording/secrets.ts';
import { Progress } from '../../parts/layout.tsx';

/** How far a secret has got on its way to the keychain. */
export const MoveProgress = ({ step }: { step: MoveStep | null }): VNode | null =>
  step ? <Progress text={stepLabel(step)} share={MOVE_STEPS.indexOf(step) / MOVE_STEPS.length} /> : null;
