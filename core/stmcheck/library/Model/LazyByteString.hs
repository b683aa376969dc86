-- Data.ByteString.Lazy, as one chunk.
module Model.LazyByteString where

import Model.Base hiding (empty)
import qualified Model.ByteString as Strict
import Model.Prim

newtype ByteString = ByteString Strict.ByteString
  deriving newtype (Eq, Ord, IsString, Semigroup, Monoid)

fromStrict :: Strict.ByteString -> ByteString
fromStrict bytes = ByteString bytes

toStrict :: ByteString -> Strict.ByteString
toStrict (ByteString bytes) = bytes

fromChunks :: [Strict.ByteString] -> ByteString
fromChunks chunks = ByteString (Strict.concat chunks)

pack :: [Word8] -> ByteString
pack bytes = ByteString (Strict.pack bytes)

unpack :: ByteString -> [Word8]
unpack (ByteString bytes) = Strict.unpack bytes

empty :: ByteString
empty = ByteString Strict.empty

append :: ByteString -> ByteString -> ByteString
append bytes more = bytes <> more

null :: ByteString -> Bool
null (ByteString bytes) = Strict.null bytes

length :: ByteString -> Int64
length (ByteString bytes) = primConvert (Strict.length bytes)
