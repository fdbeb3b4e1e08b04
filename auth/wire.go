package auth

import (
	"context"
	"crypto/tls"
	"errors"
	"net"
	"net/http"
	"net/http/httptrace"
	"regexp"
	"slices"
	"sync"
)

// A wire watches what net/http does with one attempt.
//
// net/http sends a request again by itself, nonce and all, when a reused HTTP/1.1 connection dies or an HTTP/2
// stream is refused or reset. Leaving out GetBody stops that only for a request with a body, and a
// dummy body would show on the wire. So the attempt is stopped when it is given a second connection.
type wire struct {
	trace  httptrace.ClientTrace
	cancel context.CancelFunc // of the attempt's context
	ours   http.Header        // the attempt's, if the transport may send other requests under its context

	mu      sync.Mutex
	asked   bool // for a connection
	got     bool
	wasIdle bool // an HTTP/1.1 connection that had lain in a pool
	marked  bool // a header of ours was written
	wrote   bool // the attempt's headers
	stopped bool
}

// commonHeaders say nothing about whose request has them.
var commonHeaders = []string{"Accept", "Accept-Encoding", "Content-Type", "Content-Length"}

// tellApart lets a transport make a request of its own before the attempt, as for a token.
// Such a request is known by having none of the attempt's headers.
func (w *wire) tellApart(ours http.Header) {
	for name := range ours {
		if !slices.Contains(commonHeaders, name) {
			w.ours, w.trace.WroteHeaderField = ours, w.wroteHeaderField
			return
		}
	}
}

func (w *wire) wroteHeaderField(name string, values []string) {
	name = http.CanonicalHeaderKey(name)
	if len(values) > 0 && slices.Contains(w.ours[name], values[0]) && !slices.Contains(commonHeaders, name) {
		w.mu.Lock()
		defer w.mu.Unlock()
		w.marked = true
	}
}

func (w *wire) watch(ctx context.Context) context.Context {
	w.trace.GetConn, w.trace.GotConn, w.trace.WroteHeaders = w.getConn, w.gotConn, w.wroteHeaders
	return httptrace.WithClientTrace(ctx, &w.trace)
}

func (w *wire) getConn(string) {
	w.mu.Lock()
	defer w.mu.Unlock()
	w.asked = true
}

func (w *wire) wroteHeaders() {
	w.mu.Lock()
	defer w.mu.Unlock()
	w.wrote = w.ours == nil || w.marked
}

func (w *wire) gotConn(info httptrace.GotConnInfo) {
	w.mu.Lock()
	defer w.mu.Unlock()
	if !w.wrote && !w.marked {
		w.got, w.wasIdle = true, info.WasIdle && !isHTTP2(info.Conn)
		return
	}
	// HTTP/2 looks at the context before it writes. HTTP/1.1 does not, but there the connection is this attempt's alone.
	w.stopped = true
	w.cancel()
	if info.Conn != nil && !isHTTP2(info.Conn) {
		_ = info.Conn.Close() // a failure means that it is closed already
	}
}

func isHTTP2(conn net.Conn) bool {
	secure, ok := conn.(interface{ ConnectionState() tls.ConnectionState })
	return ok && secure.ConnectionState().NegotiatedProtocol == "h2"
}

func (w *wire) stoppedResend() bool {
	w.mu.Lock()
	defer w.mu.Unlock()
	return w.stopped
}

// neverSent reports whether the attempt that ended in err provably reached no connection.
// A transport that reports nothing proves that only with a dialling error.
func (w *wire) neverSent(err error) bool {
	w.mu.Lock()
	defer w.mu.Unlock()
	if w.got || w.wrote {
		return false
	}
	failed, ok := errors.AsType[*net.OpError](err)
	return w.asked || ok && failed.Op == "dial"
}

// reused reports whether the attempt met a connection that may have been dead or closing all along.
func (w *wire) reused() bool {
	w.mu.Lock()
	defer w.mu.Unlock()
	return w.wasIdle || w.stopped
}

// disowned matches net/http's words for a stream that the server will never process (RFC 9113, section 8.7).
// It exports no error for that. If the words change they no longer match, and the attempt is unclear.
var disowned = regexp.MustCompile(`^http2: Transport(: cannot retry err \[(http2: Transport received Server's graceful shutdown GOAWAY|` +
	`stream error: stream ID \d+; REFUSED_STREAM; received from peer)\]| received GOAWAY from server ErrCode:)`)

// unusable matches its words for a connection that began to close between being chosen and being used.
var unusable = regexp.MustCompile(`^(net/http: cannot rewind body after connection loss|http2: client conn (not usable|could not be established))$`)

// unprocessed reports whether HTTP/2 proved that the attempt that ended in err did nothing.
//
// For a request without a body net/http gives no error, and asks for another connection. It does the same after
// PROTOCOL_ERROR, which proves nothing, so such an attempt stays unclear.
func (w *wire) unprocessed(err error) bool {
	for errors.Unwrap(err) != nil {
		err = errors.Unwrap(err)
	}
	w.mu.Lock()
	defer w.mu.Unlock()
	return w.got && !w.stopped && (disowned.MatchString(err.Error()) || !w.wrote && !w.marked && unusable.MatchString(err.Error()))
}
