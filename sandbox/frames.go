package sandbox

import (
	"encoding/binary"
	"net"
	"sync"
)

type connKey struct{}

type frameListener struct{ net.Listener }

func (l frameListener) Accept() (net.Conn, error) {
	conn, err := l.Listener.Accept()
	if err != nil {
		return nil, err
	}
	return &frameConn{Conn: conn}, nil
}

// A frameConn makes the HTTP/2 faults. All that a handler can do is abort, which resets its stream with
// INTERNAL_ERROR; the connection turns that frame into the fault. Two faults at once may swap streams, which is harmless.
type frameConn struct {
	net.Conn
	begun, http2 bool
	partial      []byte // the start of a frame

	mu     sync.Mutex
	faults []Fault
}

func (c *frameConn) expect(fault Fault) {
	c.mu.Lock()
	defer c.mu.Unlock()
	c.faults = append(c.faults, fault)
}

func (c *frameConn) nextFault() (fault Fault) {
	c.mu.Lock()
	defer c.mu.Unlock()
	if len(c.faults) > 0 {
		fault, c.faults = c.faults[0], c.faults[1:]
	}
	return fault
}

// The layout and the codes of RFC 9113.
const (
	frameHeader   = 9
	resetFrame    = 3
	protocolError = 1
	internalError = 2
)

// goAwayFrame takes no new stream and disowns none: its last stream id is the greatest, and its code NO_ERROR.
var goAwayFrame = []byte{0, 0, 8, 7, 0, 0, 0, 0, 0, 0x7f, 0xff, 0xff, 0xff, 0, 0, 0, 0}

func (c *frameConn) Write(p []byte) (int, error) {
	if !c.begun && len(p) > 0 {
		c.begun, c.http2 = true, p[0] != 'H' // of "HTTP/1.1"
	}
	if !c.http2 {
		return c.Conn.Write(p)
	}
	var out []byte
	for c.partial = append(c.partial, p...); len(c.partial) >= frameHeader; {
		size := frameHeader + int(binary.BigEndian.Uint32(c.partial)>>8)
		if len(c.partial) < size {
			break
		}
		frame := c.partial[:size]
		if c.partial = c.partial[size:]; frame[3] == resetFrame && frame[size-1] == internalError {
			if fault := c.nextFault(); fault == GoAway {
				out = append(out, goAwayFrame...)
			} else if fault == ResetStream {
				frame[size-1] = protocolError
			}
		}
		out = append(out, frame...)
	}
	if _, err := c.Conn.Write(out); err != nil {
		return 0, err
	}
	return len(p), nil
}
