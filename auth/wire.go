package auth

import (
	"context"
	"crypto/tls"
	"errors"
	"net"
	"net/http/httptrace"
	"sync"
)

// A wire watches what net/http does with one attempt.
//
// net/http sends a request again by itself, nonce and all, when a reused HTTP/1.1 connection dies or an HTTP/2
// stream is refused or reset. Leaving out GetBody stops that only for a request with a body, and a
// dummy body would show on the wire. So the attempt is stopped when it is given a second connection.
type wire struct {
	trace  httptrace.ClientTrace
	cancel context.CancelFunc

	mu      sync.Mutex
	asked   bool     // for a connection
	conn    net.Conn // the one it got
	got     bool
	wasIdle bool
	wrote   bool
	stopped bool
}

func (w *wire) watch(ctx context.Context, cancel context.CancelFunc) context.Context {
	w.cancel = cancel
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
	w.wrote = true
}

func (w *wire) gotConn(info httptrace.GotConnInfo) {
	w.mu.Lock()
	defer w.mu.Unlock()
	if !w.wrote {
		w.got, w.conn, w.wasIdle = true, info.Conn, info.WasIdle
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

// idleConn returns the attempt's connection if it had lain idle in a pool, and so may have been dead all along.
// HTTP/2 has no pool to work through, and there a failure is as likely the stream's.
func (w *wire) idleConn() net.Conn {
	w.mu.Lock()
	defer w.mu.Unlock()
	if w.wasIdle && !isHTTP2(w.conn) {
		return w.conn
	}
	return nil
}
