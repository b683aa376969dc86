name: meter
defaults:
  local: defaults.yaml
library:
  source-dirs: code
  cpp-options: -DLEAST=1
