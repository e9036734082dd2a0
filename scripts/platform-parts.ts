// What `npm run test:platforms` needs beyond the other tests.
export async function preparePlatforms(): Promise<Record<string, string>> {
  return {};
}
