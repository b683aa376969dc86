-- Showing, reading, and the Prelude's input and output: opaque, but for how they crash or stop.
module Model.Text where

import Model.Base
import Model.Prim

type FilePath = String
type IOError = IOException
type ReadS a = String -> [(a, String)]

data IOException

class Read a where
  readsPrec :: Int -> ReadS a

read :: Read a => String -> a
read text = case readMaybe text of
  Just value -> value
  Nothing -> primCrash "a `read` of text that does not parse"

readMaybe :: Read a => String -> Maybe a
readEither :: Read a => String -> Either String a
reads :: Read a => ReadS a

shows :: Show a => a -> ShowS
shows x = showsPrec 0 x

showChar :: Char -> ShowS
showChar c rest = c : rest

showString :: String -> ShowS
showString text rest = text ++ rest

showParen :: Bool -> ShowS -> ShowS
showParen needed inner = if needed then \rest -> '(' : inner (')' : rest) else inner

putChar :: Char -> IO ()
putStr, putStrLn :: String -> IO ()
print :: Show a => a -> IO ()
getChar :: IO Char
getLine, getContents :: IO String
interact :: (String -> String) -> IO ()
readFile :: FilePath -> IO String
writeFile, appendFile :: FilePath -> String -> IO ()
readIO :: Read a => String -> IO a
readLn :: Read a => IO a
userError :: String -> IOError

ioError :: IOError -> IO a
ioError _ = primStop
