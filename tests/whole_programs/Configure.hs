-- Asks Cabal what a package's file means, so that the oracle does not rest on our reading of it.
module Configure (configure) where

import qualified Data.ByteString.Char8 as Bytes
import Distribution.Compiler
import Distribution.PackageDescription
import Distribution.PackageDescription.Configuration (finalizePD)
import Distribution.PackageDescription.Parsec (readGenericPackageDescription)
import Distribution.Pretty (prettyShow)
import Distribution.System (buildPlatform)
import Distribution.Types.ComponentRequestedSpec (defaultComponentRequestedSpec)
import Distribution.Verbosity (silent)
import Distribution.Version (mkVersion')
import System.Info (compilerVersion)
import Watch (announce)

-- Puts the executable's options at the start of each file, whose lines keep their numbers.
configure :: FilePath -> [FilePath] -> IO ()
configure package files = do
  generic <- readGenericPackageDescription silent package
  let ghc = unknownCompilerInfo (CompilerId GHC (mkVersion' compilerVersion)) NoAbiTag
      Right (final, _) = finalizePD mempty defaultComponentRequestedSpec (const True) buildPlatform ghc [] generic
      info = buildInfo (head (executables final))
      flags = map (("-X" ++) . prettyShow) (defaultExtensions info) ++ map ("-optP" ++) (cppOptions info) ++ hcOptions GHC info
      pragma = Bytes.pack ("{-# OPTIONS_GHC " ++ unwords flags ++ " -w #-} ")
  mapM_ (\file -> Bytes.readFile file >>= Bytes.writeFile file . (pragma <>)) files
  announce "configured"
