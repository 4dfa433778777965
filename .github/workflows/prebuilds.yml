# Builds the prebuilds that Debian's packages cannot: Android arm64 with the NDK, and Windows x64 and arm64 with MSVC.
# This workflow has never run. Each artifact unpacks into prebuilds/, from where `npm pack` takes it.
name: prebuilds

on:
  workflow_dispatch:
  push:
    tags: ["v*"]

permissions:
  contents: read

jobs:
  android:
    runs-on: ubuntu-24.04
    steps:
      - uses: actions/checkout@v6
      - uses: actions/setup-node@v6
        with:
          node-version: 24
      - run: npm ci --ignore-scripts
      - name: Fetch nodejs-mobile's libnode.so
        run: |
          mkdir -p out
          npm pack nodejs-mobile-react-native@18.20.4 --ignore-scripts
          tar -xzf nodejs-mobile-react-native-18.20.4.tgz -C out package/android/libnode/bin/arm64-v8a/libnode.so
      # In an app, and under `--adb`, the addon must name libnode.so. Termux's node supplies Node-API itself.
      - name: Build
        run: |
          configure() {
            cmake -S . -B "$1" -DCMAKE_BUILD_TYPE=Release \
              -DCMAKE_TOOLCHAIN_FILE="$ANDROID_NDK_HOME/build/cmake/android.toolchain.cmake" \
              -DANDROID_ABI=arm64-v8a -DANDROID_PLATFORM=29 -DTILEKIT_HEADERS="$PWD/native/android/include" \
              -DTILEKIT_NODE_LIBRARY="$2"
          }
          configure out/embedded "$PWD/out/package/android/libnode/bin/arm64-v8a/libnode.so"
          cmake --build out/embedded --parallel 4
          configure out/termux ""
          cmake --build out/termux --parallel 4 --target tilekit
      # Of two addons, node-gyp-build takes the one with a tag in its name. `--adb` asks for the other.
      - name: Gather the addons, the launcher, the app's library, the layer, and the C++ library that libnode.so needs
        run: |
          tools=$ANDROID_NDK_HOME/toolchains/llvm/prebuilt/linux-x86_64
          mkdir -p prebuilds/android-arm64
          for name in tilekit.node node libtilekit_app.so libVkLayer_tilekit.so; do
            "$tools/bin/llvm-strip" -o "prebuilds/android-arm64/$name" "out/embedded/$name"
          done
          "$tools/bin/llvm-strip" -o prebuilds/android-arm64/termux.napi.node out/termux/tilekit.node
          cp "$tools/sysroot/usr/lib/aarch64-linux-android/libc++_shared.so" prebuilds/android-arm64/
      - uses: actions/upload-artifact@v6
        with:
          name: android-arm64
          path: prebuilds/
          if-no-files-found: error

  windows:
    strategy:
      fail-fast: false
      matrix:
        include:
          - { arch: x64, runner: windows-2022 }
          - { arch: arm64, runner: windows-11-arm }
    runs-on: ${{ matrix.runner }}
    env:
      # Only headers are needed, since the addon links neither loader.
      VULKAN_SDK: ${{ github.workspace }}\out\vulkan
      OPENXR_SDK: ${{ github.workspace }}\out\openxr
    steps:
      - uses: actions/checkout@v6
      - uses: actions/setup-node@v6
        with:
          node-version: 24
          architecture: ${{ matrix.arch }}
      - uses: actions/checkout@v6
        with:
          repository: KhronosGroup/Vulkan-Headers
          ref: v1.4.309
          path: out/vulkan
      - uses: actions/checkout@v6
        with:
          repository: KhronosGroup/OpenXR-SDK
          ref: release-1.1.47
          path: out/openxr
      - run: npm ci --ignore-scripts
      # The arm64 runner's Visual Studio 2026 is unknown to any earlier node-gyp.
      - run: npm install --no-save --ignore-scripts "node-gyp@^12.1.0"
      # Without a target, prebuildify takes the newest Node that it knows, whose headers this compiler may refuse.
      - run: npx prebuildify --napi --arch ${{ matrix.arch }} --target 20.20.2
      - name: Add the layer, which prebuildify leaves behind
        run: cp build/Release/tilekit_layer.dll prebuilds/win32-${{ matrix.arch }}/
      - name: Load the prebuild
        env:
          PREBUILDS_ONLY: "1"
        run: node -e "require('node-gyp-build')('.').loadSymbol('kernel32.dll', 'GetLastError')"
      - uses: actions/upload-artifact@v6
        with:
          name: win32-${{ matrix.arch }}
          path: prebuilds/
          if-no-files-found: error
