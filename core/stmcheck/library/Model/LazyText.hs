-- Data.Text.Lazy, as one chunk.
module Model.LazyText where

import Model.Base hiding (empty)
import Model.Prim
import qualified Model.StrictText as Strict

newtype Text = Text Strict.Text deriving newtype (Eq, Ord, IsString, Semigroup, Monoid)

fromStrict :: Strict.Text -> Text
fromStrict text = Text text

toStrict :: Text -> Strict.Text
toStrict (Text text) = text

pack :: String -> Text
pack text = Text (Strict.pack text)

unpack :: Text -> String
unpack (Text text) = Strict.unpack text

empty :: Text
empty = Text Strict.empty

append :: Text -> Text -> Text
append text more = text <> more

null :: Text -> Bool
null (Text text) = Strict.null text

length :: Text -> Int64
length (Text text) = primConvert (Strict.length text)
