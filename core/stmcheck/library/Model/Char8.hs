-- Where Data.ByteString.Char8 differs from Data.ByteString; and Data.Text.Encoding.
module Model.Char8 where

import Model.Base
import Model.ByteString (ByteString, append, packCharacters)
import qualified Model.ByteString as Bytes
import Model.Prim
import Model.StrictText (Text(..))

infixr 5 `cons`
infixl 5 `snoc`

pack :: String -> ByteString
pack text = packCharacters text

unpack :: ByteString -> String
unpack bytes = map primConvert (Bytes.unpack bytes)

singleton :: Char -> ByteString
singleton c = pack [c]

cons :: Char -> ByteString -> ByteString
cons c bytes = append (singleton c) bytes

snoc :: ByteString -> Char -> ByteString
snoc bytes c = append bytes (singleton c)

head, last :: ByteString -> Char
head bytes = primConvert (Bytes.head bytes)
last bytes = primConvert (Bytes.last bytes)

words, lines :: ByteString -> [ByteString]
unwords, unlines :: [ByteString] -> ByteString

decodeLatin1 :: ByteString -> Text
decodeLatin1 bytes = Text (unpack bytes)

encodeUtf8 :: Text -> ByteString
