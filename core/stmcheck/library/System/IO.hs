module System.IO
  ( IO, FilePath, Handle, IOMode(..), BufferMode(..), stdin, stdout, stderr, openFile, withFile
  , hClose, hFlush, hSetBuffering, hSetEcho, hSetBinaryMode, hPutChar, hPutStr, hPutStrLn, hPrint
  , hGetChar, hGetLine, hGetContents, hIsEOF, isEOF, putChar, putStr, putStrLn, print, getChar
  , getLine, getContents, interact, readFile, writeFile, appendFile, readIO, readLn
  ) where

import Model.Prim
import Model.System
import Model.Text
