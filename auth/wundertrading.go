package auth

import (
	"bufio"
	"time"
)

// WunderTrading returns WunderTrading's scheme. It signs five lines: method,
// path and query as sent, timestamp, receive window and body.
//
// The receive window is 60 seconds. Set Window to zero to send none and sign an empty line.
func WunderTrading() Scheme {
	return Scheme{
		Name: "wundertrading",
		Write: func(w *bufio.Writer, m *Message) {
			writeLines(w, m.Method, "")
			writeTarget(w, m)
			writeLines(w, "", m.Timestamp, m.Window, "")
			w.Write(m.Body)
		},
		SignatureHeader: "X-Signature",
		Encoding:        Base64,
		KeyHeader:       "X-API-Key",
		TimestampHeader: "X-Timestamp",
		TimeFormat:      UnixMillis,
		Tolerance:       10 * time.Second,
		WindowHeader:    "X-Recv-Window",
		Window:          time.Minute,
	}
}
