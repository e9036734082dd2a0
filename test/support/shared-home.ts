// Makes the home of the gateway that test files share, before any of them runs, and ends it after the last.
import { makeHome } from './home.ts';

export default async function setup(project) {
  const { folder, stateDir, configPath, config, port, token, env, remove } = await makeHome();
  project.provide('sharedHome', { folder, stateDir, configPath, config, port, token, env });
  return remove;
}
