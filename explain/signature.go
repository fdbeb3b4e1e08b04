package explain

import (
	"crypto/sha256"
	"encoding/base64"
	"encoding/hex"
	"net/url"
	"strings"

	"github.com/countersign/countersign/auth"
)

// readSignature returns the HMAC in the signature header, however it is written, and a finding if that is not the scheme's way.
func (s *subject) readSignature() ([]byte, []Finding) {
	sent := strings.TrimPrefix(s.header(s.scheme.SignatureHeader), s.scheme.SignaturePrefix)
	text := strings.Trim(sent, `"'`)
	for _, prefix := range []string{"sha256=", "SHA256=", "sha256:", "hmac-sha256=", "0x"} {
		if rest, ok := strings.CutPrefix(text, prefix); ok && len(rest) >= 43 {
			text = rest
		}
	}
	if unescaped, err := url.PathUnescape(text); err == nil {
		text = unescaped
	}
	mac, form := decodeMAC(text)
	if mac == nil || sent == string(s.scheme.Encoding.Append(nil, mac)) {
		return mac, nil
	}
	if text != sent {
		form += " with a prefix, quotes or percent-encoding"
	}
	want := "lower-case hex"
	if s.scheme.Encoding == auth.Base64 {
		want = "standard Base64 of its raw bytes, with padding"
	}
	return mac, []Finding{{SignatureEncoding, "The HMAC is written as " + form + ".", "Write the HMAC as " + want + "."}}
}

func decodeMAC(text string) (mac []byte, form string) {
	if mac, err := hex.DecodeString(text); err == nil && len(mac) == sha256.Size {
		if text != strings.ToLower(text) {
			return mac, "upper-case hex"
		}
		return mac, "hex"
	}
	standard := strings.NewReplacer("-", "+", "_", "/", " ", "+").Replace(text)
	mac, err := base64.RawStdEncoding.DecodeString(strings.TrimRight(standard, "="))
	if inner, hexErr := hex.DecodeString(string(mac)); err == nil && hexErr == nil && len(inner) == sha256.Size {
		return inner, "Base64 of its hex digits"
	}
	switch {
	case err != nil || len(mac) != sha256.Size:
		return nil, ""
	case standard != text:
		return mac, "Base64 in another alphabet"
	case !strings.HasSuffix(text, "="):
		return mac, "Base64 without padding"
	}
	return mac, "Base64"
}
