-- Data.Text, as a string that is forced whole with it.
module Model.StrictText where

import Model.Base hiding (empty, map)
import qualified Model.Base as Base
import qualified Model.List as List
import qualified Model.MoreList as List
import Model.Prim

infixr 5 `cons`

newtype Text = Text [Char] deriving (Eq, Ord)

pack :: String -> Text
pack text = primDefined text `seq` Text text

unpack :: Text -> String
unpack (Text text) = text

empty :: Text
empty = Text []

singleton :: Char -> Text
singleton !c = Text [c]

cons :: Char -> Text -> Text
cons c text = append (singleton c) text

snoc :: Text -> Char -> Text
snoc text c = append text (singleton c)

append :: Text -> Text -> Text
append (Text text) (Text !more) = Text (text ++ more)

concat, unwords, unlines :: [Text] -> Text
concat texts = pack (concatMap unpack texts)
unwords texts = intercalate (singleton ' ') texts
unlines texts = pack (List.unlines (Base.map unpack texts))

intercalate :: Text -> [Text] -> Text
intercalate between texts = concat (List.intersperse between texts)

null :: Text -> Bool
null (Text text) = List.null text

length :: Text -> Int
length (Text text) = List.listLength text

uncons :: Text -> Maybe (Char, Text)
uncons (Text []) = Nothing
uncons (Text (c : rest)) = Just (c, Text rest)

head, last :: Text -> Char
head (Text text) = List.head text
last (Text text) = List.last text

tail, init, reverse :: Text -> Text
tail (Text text) = Text (List.tail text)
init (Text text) = Text (List.init text)
reverse (Text text) = Text (List.reverse text)

take, drop :: Int -> Text -> Text
take n (Text !text) = Text (List.take n text)
drop n (Text text) = Text (List.drop n text)

map :: (Char -> Char) -> Text -> Text
map f (Text text) = pack (Base.map f text)

filter, takeWhile, dropWhile :: (Char -> Bool) -> Text -> Text
filter p (Text text) = pack (List.filter p text)
takeWhile p (Text text) = pack (List.takeWhile p text)
dropWhile p (Text text) = Text (List.dropWhile p text)

all, any :: (Char -> Bool) -> Text -> Bool
all p (Text text) = List.listAll p text
any p (Text text) = List.listAny p text

isPrefixOf, isSuffixOf, isInfixOf :: Text -> Text -> Bool
isPrefixOf (Text part) (Text !text) = List.isPrefixOf part text
isSuffixOf (Text part) (Text !text) = List.isSuffixOf part text
isInfixOf (Text part) (Text text) = List.isInfixOf part text

stripPrefix :: Text -> Text -> Maybe Text
stripPrefix (Text part) (Text !text) = fmap Text (List.stripPrefix part text)

lines :: Text -> [Text]
lines (Text text) = Base.map Text (List.lines text)

words :: Text -> [Text]
toLower, toUpper, toCaseFold, strip, stripStart, stripEnd :: Text -> Text

instance IsString Text where
  fromString text = pack text

instance Semigroup Text where
  text <> more = append text more

instance Monoid Text where
  mempty = empty
