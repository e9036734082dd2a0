# Equal to APP_ID in main/shell/launch.ts: Windows ties notifications to it.
appId: app.clawtray.Clawtray
productName: Clawtray
directories:
  output: release
  buildResources: resources
icon: resources/icon.png
# The updater picks its file by the architecture in the name, and a forge would rename one with a space.
artifactName: ${productName}-${version}-${arch}.${ext}
# Without a feed there are no updates. The release workflow names one.
publish: null
# keytar ships a binary for every system, and is the only dependency that is not bundled.
npmRebuild: false
electronLanguages: [en, en-US, zh-CN, zh_CN]
asarUnpack:
  - node_modules/keytar/prebuilds/**
  # Read by OpenClaw's Node and by the notification server, which cannot look inside the archive.
  - dist/auth-store.cjs
  - dist/database.cjs
  - dist/icons/app.png
afterPack: ./scripts/packaging/after-pack.mjs

mac:
  target:
    - { target: dmg, arch: [arm64, x64] }
    - { target: zip, arch: [arm64, x64] }
  files:
    - dist/**
    - '!node_modules/{node-addon-api,keytar/{src,script,build}}{,/**}'
    - '!node_modules/keytar/prebuilds/!(darwin-${arch}){,/**}'
  category: public.app-category.utilities
  # Electron needs 13, and the Node that OpenClaw runs on 13.5.
  minimumSystemVersion: '13.5'
  hardenedRuntime: true
  entitlements: resources/entitlements.plist
  entitlementsInherit: resources/entitlements.plist
  extendInfo:
    LSUIElement: true
    # Banners have no buttons.
    NSUserNotificationAlertStyle: alert
    NSLocalNetworkUsageDescription: Clawtray connects to an OpenClaw gateway on your network when you ask it to.
    # Asked in Clawtray's name for the gateway that it starts. Without a sentence, macOS refuses unasked.
    NSAppleEventsUsageDescription: &forGateway The OpenClaw gateway that Clawtray started asks for this, for one of its channels or skills.
    NSContactsUsageDescription: *forGateway
    NSCalendarsUsageDescription: *forGateway
    NSCalendarsFullAccessUsageDescription: *forGateway
    NSRemindersUsageDescription: *forGateway
    NSRemindersFullAccessUsageDescription: *forGateway

win:
  target:
    - { target: nsis, arch: [x64, arm64] }
  files:
    - dist/**
    - '!node_modules/{node-addon-api,keytar/{src,script,build}}{,/**}'
    - '!node_modules/keytar/prebuilds/!(win32-${arch}){,/**}'
nsis:
  perMachine: false
  buildUniversalInstaller: false
  # OpenClaw may still need the resolver that is kept there.
  deleteAppDataOnUninstall: false

linux:
  target: [AppImage, deb]
  files:
    - dist/**
    - '!node_modules/{node-addon-api,keytar/{src,script,build}}{,/**}'
    - '!node_modules/keytar/prebuilds/!(linux-${arch}){,/**}'
  executableName: clawtray
  icon: resources/linux
  category: Utility
  maintainer: The Clawtray authors
  synopsis: Tray companion for OpenClaw
appImage:
  # The default turns Chromium's sandbox off everywhere. AppRun still does where it cannot work.
  executableArgs: []
deb:
  packageCategory: utils
  appArmorProfile: resources/apparmor-profile.tpl
  # What Electron and keytar link or load. Ubuntu has another provider of libasound2, which Electron cannot use.
  depends:
    - libasound2t64 | libasound2
    - libatspi2.0-0
    - libcups2
    - libdbus-1-3
    - libdrm2
    - libgbm1
    - libgtk-3-0
    - libnss3
    - libsecret-1-0
    - libudev1
    - libx11-xcb1
    - libxkbcommon0
    - xdg-utils
  recommends:
    - gnome-keyring | libkf5wallet-bin | kwallet6 | keepassxc
