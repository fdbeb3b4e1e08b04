package schemefile

import (
	"crypto/md5"
	"crypto/rand"
	"crypto/sha1"
	"crypto/sha256"
	"crypto/sha512"
	"encoding/hex"
	"hash"
	"maps"
	"regexp"
	"slices"
	"strings"
	"time"

	"github.com/countersign/countersign/auth"
)

// settings are the top-level keys of a file.
var settings = map[string]func(*loader, entry) *Error{
	"name":          (*loader).readName,
	"sign":          (*loader).readSign,
	"headers":       func(l *loader, e entry) *Error { return l.readFields(e, auth.InHeader) },
	"query":         func(l *loader, e entry) *Error { return l.readFields(e, auth.InQuery) },
	"query_or_form": func(l *loader, e entry) *Error { return l.readFields(e, auth.InQueryOrForm) },

	"hash":            func(l *loader, e entry) *Error { return choose(e, &l.Scheme.Hash, hashes) },
	"encoding":        func(l *loader, e entry) *Error { return choose(e, &l.Scheme.Encoding, encodings) },
	"secret_encoding": func(l *loader, e entry) *Error { return choose(e, &l.Scheme.DecodeSecret, secretEncodings) },
	"query_form":      func(l *loader, e entry) *Error { return choose(e, &l.Scheme.Query, queryForms) },
	"multipart":       func(l *loader, e entry) *Error { return choose(e, &l.Scheme.Multipart, multipartRules) },
	"nonce":           func(l *loader, e entry) *Error { return choose(e, &l.Scheme.NewNonce, nonces) },

	"time":      func(l *loader, e entry) *Error { return choose(e, &l.Scheme.TimeFormat, timeFormats) },
	"tolerance": func(l *loader, e entry) *Error { return e.duration(&l.Scheme.Tolerance, time.Millisecond) },
	"window":    func(l *loader, e entry) *Error { return e.duration(&l.Scheme.Window, time.Millisecond) },
	"expiry":    func(l *loader, e entry) *Error { return e.duration(&l.Scheme.Expiry, time.Second) },
	"ahead":     (*loader).readAhead,

	"idempotency_header": (*loader).readIdempotencyHeader,
	"operations":         (*loader).readOperations,
}

var (
	hashes = map[string]func() hash.Hash{
		"md5": md5.New, "sha1": sha1.New, "sha256": sha256.New, "sha384": sha512.New384, "sha512": sha512.New,
	}
	encodings = map[string]auth.Encoding{
		"hex": auth.Hex, "hex_upper": auth.HexUpper, "hex_any_case": auth.HexAnyCase,
		"base64": auth.Base64, "base64_of_hex": auth.Base64OfHex, "base64url": auth.Base64URL, "base64url_raw": auth.Base64URLRaw,
	}
	secretEncodings = map[string]func(string) ([]byte, error){"text": nil, "base64": auth.SecretBase64, "hex": auth.SecretHex}
	queryForms      = map[string]func([]byte, string) []byte{
		"as_sent": nil, "decoded": auth.QueryDecoded,
		"sorted": auth.QuerySorted, "sorted_decoded": auth.QuerySortedDecoded, "sorted_encoded": auth.QuerySortedEncoded,
	}
	multipartRules = map[string]auth.MultipartRule{"whole": auth.MultipartWhole, "omitted": auth.MultipartOmitted}
	nonces         = map[string]func() string{"hex32": nil, "hex16": shortNonce, "uuid": auth.NewID}
	timeFormats    = map[string]auth.TimeFormat{
		"unix_s": auth.UnixSeconds, "unix_ms": auth.UnixMillis, "unix_us": auth.UnixMicros, "unix_ms_or_us": auth.UnixMillisOrMicros,
		"iso_s": auth.RFC3339Seconds, "iso_ms": auth.RFC3339Millis, "iso_no_zone": auth.DateTimeUTC, "http_date": auth.HTTPDate,
	}
)

func shortNonce() string {
	var bits [8]byte
	rand.Read(bits[:])
	return hex.EncodeToString(bits[:])
}

// A loader builds a File, and remembers where each thing was said.
type loader struct {
	File
	given  map[string]entry // the settings
	fields []entry          // one for each of Scheme.Fields
	signed []mention        // the placeholders in sign
}

func (l *loader) load(data []byte) *Error {
	root, err := readYAML(data)
	if err != nil {
		return err
	}
	all, err := entries(root, "name: acme")
	if err != nil {
		return err
	}
	l.given = map[string]entry{}
	for _, e := range all {
		read, ok := settings[e.key.Value]
		if !ok {
			return unknownSetting(e)
		}
		if err := read(l, e); err != nil {
			return err
		}
		l.given[e.key.Value] = e
	}
	return l.checkWhole(root)
}

func unknownSetting(e entry) *Error {
	suggestion := suggest(e.key.Value, slices.Collect(maps.Keys(settings)), "%s")
	switch strings.ToLower(e.key.Value) {
	case "secret", "api_secret", "key", "api_key", "passphrase", "base_url", "url", "host":
		suggestion = "A file holds no credential or address: the command line reads NAME_API_KEY, NAME_API_SECRET, NAME_PASSPHRASE and NAME_BASE_URL."
	case "include", "import", "extends", "env", "exec", "run", "command", "script":
		suggestion = "A file cannot read other files or variables, or run anything: write the scheme out."
	}
	return mistake(e.key, "unknown setting "+quote(e.key.Value), suggestion)
}

// A name becomes the start of variables' names.
var validName = regexp.MustCompile(`^[a-z][a-z0-9_-]{0,39}$`)

func (l *loader) readName(e entry) (err *Error) {
	if l.Scheme.Name, err = e.text(); err == nil && !validName.MatchString(l.Scheme.Name) {
		return mistake(e.value, "the name must be a lower-case letter and up to 39 more letters, digits, - and _", "Write it like acme or acme-v2.")
	}
	return err
}

func (l *loader) readAhead(e entry) *Error {
	err := e.duration(&l.Scheme.Ahead, 0)
	if l.Scheme.Ahead == 0 {
		l.Scheme.Ahead = -1 // to a Scheme, zero means that nothing was said
	}
	return err
}
