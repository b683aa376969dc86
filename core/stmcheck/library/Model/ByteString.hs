-- Data.ByteString, as a list of bytes that is forced whole with it.
module Model.ByteString where

import Model.Base hiding (empty)
import qualified Model.List as List
import qualified Model.MoreList as List
import Model.Prim

infixr 5 `cons`
infixl 5 `snoc`

newtype ByteString = ByteString [Word8] deriving (Eq, Ord)

pack :: [Word8] -> ByteString
pack bytes = primDefined bytes `seq` ByteString bytes

unpack :: ByteString -> [Word8]
unpack (ByteString bytes) = bytes

-- Keeps the low eight bits of each character.
packCharacters :: String -> ByteString
packCharacters text = pack (map primConvert text)

empty :: ByteString
empty = ByteString []

singleton :: Word8 -> ByteString
singleton !byte = ByteString [byte]

cons :: Word8 -> ByteString -> ByteString
cons byte bytes = append (singleton byte) bytes

snoc :: ByteString -> Word8 -> ByteString
snoc bytes byte = append bytes (singleton byte)

append :: ByteString -> ByteString -> ByteString
append (ByteString bytes) (ByteString !more) = ByteString (bytes ++ more)

concat :: [ByteString] -> ByteString
concat parts = pack (concatMap unpack parts)

intercalate :: ByteString -> [ByteString] -> ByteString
intercalate between parts = concat (List.intersperse between parts)

null :: ByteString -> Bool
null (ByteString bytes) = List.null bytes

length :: ByteString -> Int
length (ByteString bytes) = List.listLength bytes

uncons :: ByteString -> Maybe (Word8, ByteString)
uncons (ByteString []) = Nothing
uncons (ByteString (byte : rest)) = Just (byte, ByteString rest)

head, last :: ByteString -> Word8
head (ByteString bytes) = List.head bytes
last (ByteString bytes) = List.last bytes

index :: ByteString -> Int -> Word8
index (ByteString bytes) n = bytes List.!! n

tail, init, reverse, copy :: ByteString -> ByteString
tail (ByteString bytes) = ByteString (List.tail bytes)
init (ByteString bytes) = ByteString (List.init bytes)
reverse (ByteString bytes) = ByteString (List.reverse bytes)
copy bytes = bytes

take, drop :: Int -> ByteString -> ByteString
take n (ByteString !bytes) = ByteString (List.take n bytes)
drop n (ByteString bytes) = ByteString (List.drop n bytes)

splitAt :: Int -> ByteString -> (ByteString, ByteString)
splitAt !n !bytes = (take n bytes, drop n bytes)

isPrefixOf, isSuffixOf :: ByteString -> ByteString -> Bool
isPrefixOf (ByteString part) (ByteString !bytes) = List.isPrefixOf part bytes
isSuffixOf (ByteString part) (ByteString !bytes) = List.isSuffixOf part bytes

instance IsString ByteString where
  fromString text = packCharacters text

instance Semigroup ByteString where
  bytes <> more = append bytes more

instance Monoid ByteString where
  mempty = empty
