module Network.Socket (HostName, ServiceName) where

import Model.Network
