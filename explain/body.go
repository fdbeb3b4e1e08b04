package explain

import (
	"bytes"
	"crypto/sha256"
	"encoding/hex"
	"strings"

	"github.com/countersign/countersign/auth"
)

const (
	bodyFix = "Serialise the body once, and sign and send those same bytes."
	// largestRewritten bounds the bodies that are tried in other JSON styles.
	largestRewritten = 256 << 10
)

func (s *subject) bodyMistakes() []mistake {
	var all []mistake
	tried := map[string]bool{}
	signedAs := func(finding Finding, body []byte) {
		sum := sha256.Sum256(body)
		if hash := hex.EncodeToString(sum[:]); !tried[hash] {
			tried[hash] = true
			all = append(all, mistake{finding, func(w *signing) { w.Body, w.BodyHash = body, hash }})
		}
	}
	changed := func(how string, body []byte) {
		signedAs(Finding{BodyChanged, "The body was signed " + how + ".", bodyFix}, body)
	}

	switch {
	case s.multipart():
		signedAs(s.wrongHash("The whole multipart body was signed."), s.body)
		signedAs(s.wrongHash("An empty body was signed."), nil)
	case len(s.body) == 0:
		for _, placeholder := range []string{"{}", "[]", "null", `""`, "undefined"} {
			changed("as "+placeholder+", but none was sent", []byte(placeholder))
		}
	default:
		changed("as empty", nil)
		for _, v := range rewritings(s.body) {
			trimmed := bytes.TrimRight(v.body, "\r\n")
			changed(strings.Join(v.how, ", "), v.body)
			changed(strings.Join(append(v.how, "without a final newline"), ", "), trimmed)
			changed(strings.Join(append(v.how, "with a final newline"), ", "), append(bytes.Clone(trimmed), '\n'))
		}
		if s.scheme.HashBody { // beside a body that is signed whole, a CRLF is reported as a separator
			changed("with a final CRLF", append(bytes.Clone(s.body), '\r', '\n'))
		}
	}

	// A header that repeats the hash shows that other bytes were hashed, even if it cannot show which.
	if claimed := s.header(s.hashHeader()); claimed != "" && claimed != s.right.BodyHash {
		finding := s.wrongHash(s.hashHeader() + " was signed, but it is not the hash of what was sent.")
		if mac, form := decodeMAC(claimed); hex.EncodeToString(mac) == s.right.BodyHash {
			finding = Finding{SignatureEncoding, "The body's hash is written as " + form + ".", "Write the hash as lower-case hex."}
		}
		all = append(all, mistake{finding, func(w *signing) { w.BodyHash = claimed }})
	}
	return all
}

func (s *subject) wrongHash(detail string) Finding {
	switch {
	case !s.multipart():
		return Finding{BodyChanged, detail, bodyFix}
	case s.scheme.Multipart == auth.MultipartFileHash:
		return Finding{MultipartBody, detail, "Sign the SHA-256 of the file's bytes alone, and send it in " + s.scheme.FileHashHeader + "."}
	case s.scheme.Multipart == auth.MultipartOmitted:
		return Finding{MultipartBody, detail, "Leave a multipart body out: sign the path and the query alone."}
	}
	return Finding{MultipartBody, detail, bodyFix}
}
