module RIO.NonEmpty.Partial (fromList, (!!)) where

import Model.NonEmpty
