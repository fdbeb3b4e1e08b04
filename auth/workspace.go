package auth

import (
	"bufio"
	"bytes"
	"crypto/hmac"
	"crypto/sha256"
	"hash"
	"sync"
)

// A workspace is the reusable state of one signing or verifying.
type workspace struct {
	mac     hash.Hash
	signed  *bufio.Writer // into mac
	message Message
	alone   signing // stands in when no sender lends one
	body    bytes.Buffer
	scratch [256]byte
	sum     [sha256.Size]byte
}

// sign returns the HMAC of the message. It is good until the workspace is next used.
func (w *workspace) sign(scheme *Scheme) []byte {
	w.mac.Reset()
	if w.signed.Buffered() > 0 { // an earlier Write panicked half way
		w.signed.Reset(w.mac)
	}
	scheme.Write(w.signed, &w.message)
	_ = w.signed.Flush() // a hash takes everything
	return w.mac.Sum(w.sum[:0])
}

// workspaces is a pool of them for one key, since keying an HMAC costs as much as using it.
type workspaces struct{ pool sync.Pool }

func newWorkspaces(newHash func() hash.Hash, key []byte) *workspaces {
	return &workspaces{sync.Pool{New: func() any {
		mac := hmac.New(newHash, key)
		return &workspace{mac: mac, signed: bufio.NewWriterSize(mac, 1024)}
	}}}
}

func (p *workspaces) get() *workspace { return p.pool.Get().(*workspace) }

func (p *workspaces) put(w *workspace) {
	const largestKept = 64 << 10
	w.message = Message{}
	if w.body.Reset(); w.body.Cap() <= largestKept {
		p.pool.Put(w)
	}
}
