# Ubuntu 24.04 and later allow the user namespaces of Chromium's sandbox only to programs with a profile.
abi <abi/4.0>,
include <tunables/global>

profile "${executable}" "/opt/${sanitizedProductName}/${executable}-bin" flags=(unconfined) {
  userns,
  include if exists <local/${executable}>
}
