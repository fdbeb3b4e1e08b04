package auth

import (
	"encoding/base64"
	"encoding/hex"
	"errors"
	"strconv"
	"time"
)

// An Encoding writes an HMAC as text.
type Encoding int

// The encodings.
const (
	Hex    Encoding = iota // lower case
	Base64                 // standard alphabet, padded
)

// Append appends the text form of mac to dst.
func (e Encoding) Append(dst, mac []byte) []byte {
	if e == Base64 {
		return base64.StdEncoding.AppendEncode(dst, mac)
	}
	return hex.AppendEncode(dst, mac)
}

// A TimeFormat writes and reads a request's timestamp.
type TimeFormat int

// The time formats.
const (
	UnixSeconds TimeFormat = iota // RFC 3339 is read too
	UnixMillis
	RFC3339Millis // in UTC, such as 2026-01-15T09:00:00.000Z; any precision and offset is read
)

// Append appends the text form of t to dst.
func (f TimeFormat) Append(dst []byte, t time.Time) []byte {
	switch f {
	case UnixSeconds:
		return strconv.AppendInt(dst, t.Unix(), 10)
	case UnixMillis:
		return strconv.AppendInt(dst, t.UnixMilli(), 10)
	default:
		// The time package formats plain RFC 3339 several times faster than a layout with milliseconds.
		dst = t.UTC().AppendFormat(dst, time.RFC3339)
		ms := t.Nanosecond() / 1e6
		return append(dst[:len(dst)-1], '.', byte('0'+ms/100), byte('0'+ms/10%10), byte('0'+ms%10), 'Z')
	}
}

// Parse reads a timestamp.
func (f TimeFormat) Parse(text string) (time.Time, error) {
	if n, err := strconv.ParseUint(text, 10, 60); err == nil && f != RFC3339Millis {
		if f == UnixMillis {
			return time.UnixMilli(int64(n)), nil
		}
		return time.Unix(int64(n), 0), nil
	}
	if t, err := time.Parse(time.RFC3339, text); err == nil && f != UnixMillis {
		return t, nil
	}
	return time.Time{}, errors.New("the timestamp must be " + f.String())
}

// String describes the format in words.
func (f TimeFormat) String() string {
	switch f {
	case UnixSeconds:
		return "Unix time in seconds"
	case UnixMillis:
		return "Unix time in milliseconds"
	default:
		return "ISO 8601 in UTC, such as 2026-01-15T09:00:00.000Z"
	}
}
