-- Data.ByteString.Short, which holds the same bytes.
module Model.ShortByteString where

import Model.Base hiding (empty)
import Model.ByteString (ByteString)
import qualified Model.ByteString as Bytes
import Model.Prim

newtype ShortByteString = Short ByteString deriving newtype (Eq, Ord, IsString, Semigroup, Monoid)

toShort :: ByteString -> ShortByteString
toShort bytes = Short bytes

fromShort :: ShortByteString -> ByteString
fromShort (Short bytes) = bytes

pack :: [Word8] -> ShortByteString
pack bytes = Short (Bytes.pack bytes)

unpack :: ShortByteString -> [Word8]
unpack (Short bytes) = Bytes.unpack bytes

empty :: ShortByteString
empty = Short Bytes.empty

null :: ShortByteString -> Bool
null (Short bytes) = Bytes.null bytes

length :: ShortByteString -> Int
length (Short bytes) = Bytes.length bytes
