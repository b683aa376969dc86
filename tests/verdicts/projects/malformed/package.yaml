name: broken
library: [source-dirs: {
