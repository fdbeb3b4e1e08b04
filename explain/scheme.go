package explain

import (
	"crypto/sha256"
	"encoding/hex"
	"hash"
	"strings"

	"github.com/countersign/countersign/auth"
)

// schemeHash returns a new hash of the kind that the scheme uses.
func (q *inquiry) schemeHash() hash.Hash {
	if q.scheme.Hash == nil {
		return sha256.New()
	}
	return q.scheme.Hash()
}

func (q *inquiry) hmacOf(key, text []byte) []byte {
	return hmacOf(q.schemeHash, key, text)
}

func (q *inquiry) bodyHashOf(body []byte) string {
	return hex.EncodeToString(hashOf(q.schemeHash, body))
}

// encodes reports whether a verifier would take text for mac.
func (q *inquiry) encodes(text string, mac []byte) bool {
	if q.scheme.Encoding == auth.HexAnyCase {
		text = strings.ToLower(text)
	}
	return text == string(q.scheme.Encoding.Append(nil, mac))
}
