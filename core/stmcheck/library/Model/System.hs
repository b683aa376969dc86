-- Handles, IORefs, the environment and the ways out of a program.
module Model.System where

import Model.Base
import Model.Prim
import Model.Text (FilePath)

data Handle
data IORef a
data IOMode = ReadMode | WriteMode | AppendMode | ReadWriteMode deriving (Eq, Ord)
data BufferMode = NoBuffering | LineBuffering | BlockBuffering (Maybe Int) deriving (Eq, Ord)
data ExitCode = ExitSuccess | ExitFailure Int deriving (Eq, Ord)

instance Eq Handle
instance Eq (IORef a)

stdin, stdout, stderr :: Handle
openFile :: FilePath -> IOMode -> IO Handle
hClose, hFlush :: Handle -> IO ()
hSetBuffering :: Handle -> BufferMode -> IO ()
hSetEcho, hSetBinaryMode :: Handle -> Bool -> IO ()
hPutChar :: Handle -> Char -> IO ()
hPutStr, hPutStrLn :: Handle -> String -> IO ()
hPrint :: Show a => Handle -> a -> IO ()
hGetChar :: Handle -> IO Char
hGetLine, hGetContents :: Handle -> IO String
hIsEOF :: Handle -> IO Bool
isEOF :: IO Bool

withFile :: FilePath -> IOMode -> (Handle -> IO a) -> IO a
withFile path mode use = openFile path mode >>= use

newIORef :: a -> IO (IORef a)
readIORef :: IORef a -> IO a
readIORef _ = primGuess
writeIORef, atomicWriteIORef :: IORef a -> a -> IO ()
modifyIORef, modifyIORef' :: IORef a -> (a -> a) -> IO ()
atomicModifyIORef, atomicModifyIORef' :: IORef a -> (a -> (a, b)) -> IO b
atomicModifyIORef _ f = primRelease "atomicModifyIORef" f >> primGuess
atomicModifyIORef' _ f = primRelease "atomicModifyIORef'" f >> primGuess

getArgs :: IO [String]
getProgName :: IO String
getEnv :: String -> IO String
lookupEnv :: String -> IO (Maybe String)

exitWith :: ExitCode -> IO a
exitWith _ = primStop

exitSuccess, exitFailure :: IO a
exitSuccess = primStop
exitFailure = primStop

die :: String -> IO a
die _ = primStop
