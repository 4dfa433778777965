{
  # Older Termux stops unless this has a default.
  "variables": { "android_ndk_path%": "" },
  "targets": [
    {
      "target_name": "tilekit",
      "sources": [
        "<!@(node -p \"['', 'openxr/', 'support/', 'vulkan/'].flatMap((d) => fs.readdirSync('native/' + d).filter((f) => f.endsWith('.cc')).map((f) => 'native/' + d + f)).join(' ')\")",
      ],
      "include_dirs": ["native", "<!(node -p \"require('node-addon-api').include_dir\")"],
      "defines": ["<!@(node native/flags.cjs defines addon)"],
      "cflags!": ["-fno-exceptions", "-O3"],
      "cflags_cc!": ["-fno-exceptions"],
      "cflags_cc": ["<!@(node native/flags.cjs compile warnings all release)"],
      "conditions": [
        ["OS=='linux'", {
          "ldflags": ["<!@(node native/flags.cjs link addon standalone glibc)"],
          "libraries": ["-ldl"],
        }],
        ["OS=='android'", {
          "ldflags": ["<!@(node native/flags.cjs link android)"],
        }],
        ["OS=='win'", {
          "defines": ["<!@(node native/flags.cjs defines windows)"],
          "defines!": ["_HAS_EXCEPTIONS=0"],
          "include_dirs": ["$(VULKAN_SDK)/Include", "$(OPENXR_SDK)/include"],
          "msvs_settings": { "VCCLCompilerTool": { "ExceptionHandling": 1 } },
        }],
      ],
    },
  ],
  "conditions": [
    ["OS=='linux' or OS=='win'", {
      "targets": [
        {
          # The Vulkan layer of `tilekit exec`. It is loaded by other programs, and uses nothing of Node's.
          "target_name": "tilekit_layer",
          "type": "shared_library",
          "product_prefix": "",
          "win_delay_load_hook": "false",
          "sources": [
            "<!@(node -p \"fs.readdirSync('native/layer').filter((f) => f.endsWith('.cc')).map((f) => 'native/layer/' + f).join(' ')\")",
          ],
          "include_dirs": ["native"],
          "cflags!": ["-O3"],
          "cflags_cc": ["<!@(node native/flags.cjs compile warnings all release layer)"],
          "conditions": [
            ["OS=='linux'", {
              "product_extension": "so",
              "ldflags": ["<!@(node native/flags.cjs link layer standalone glibc)", "-Wl,-z,defs"],
              "libraries": ["-ldl"],
            }],
            ["OS=='win'", {
              "product_extension": "dll",
              "defines": ["<!@(node native/flags.cjs defines windows)"],
              "include_dirs": ["$(VULKAN_SDK)/Include"],
            }],
          ],
        },
      ],
    }],
  ],
}
