package explain

import (
	"bytes"
	"encoding/binary"
	"strings"
	"unicode/utf16"
	"unicode/utf8"

	"golang.org/x/text/encoding/charmap"

	"github.com/countersign/countersign/internal/textfile"
)

const (
	charsetFix    = "Encode the text as UTF-8 once, and sign and send those same bytes."
	byteOrderMark = "\ufeff"
)

// A charset turns UTF-8 into its own bytes and, unless that loses characters, back.
type charset struct {
	name           string
	encode, decode func([]byte) []byte
}

var charsets = []charset{
	{name: "ASCII, with ? for other characters", encode: narrow(func(r rune) (byte, bool) { return byte(r), r < utf8.RuneSelf }, "?")},
	{name: "ASCII, with ? for other characters", encode: narrow(func(r rune) (byte, bool) { return byte(r), r < utf8.RuneSelf }, "??")},
	codePage("Windows-1251", charmap.Windows1251),
	codePage("Latin-1", charmap.ISO8859_1),
	codePage("Windows-1252", charmap.Windows1252),
	{name: `Node's "binary", the low byte of each character`, encode: narrow(func(r rune) (byte, bool) { return byte(r), true }, "")},
	{"UTF-16LE", wide(binary.LittleEndian, ""), fromUTF16("\xff\xfe")},
	{"UTF-16BE", wide(binary.BigEndian, ""), fromUTF16("\xfe\xff")},
	{name: "UTF-16LE with a byte-order mark", encode: wide(binary.LittleEndian, byteOrderMark)},
	{name: "UTF-16BE with a byte-order mark", encode: wide(binary.BigEndian, byteOrderMark)},
	{
		"UTF-8 with a byte-order mark",
		func(text []byte) []byte { return append([]byte(byteOrderMark), text...) },
		func(text []byte) []byte { return bytes.TrimPrefix(text, []byte(byteOrderMark)) },
	},
}

// narrow writes a byte a character, or else a question mark. For one beyond 16 bits it writes astral, since .NET sees two there.
func narrow(toByte func(rune) (byte, bool), astral string) func([]byte) []byte {
	return func(text []byte) []byte {
		out := make([]byte, 0, len(text))
		for _, r := range string(text) {
			if b, ok := toByte(r); ok {
				out = append(out, b)
			} else if r > 0xffff {
				out = append(out, astral...)
			} else {
				out = append(out, '?')
			}
		}
		return out
	}
}

func codePage(name string, page *charmap.Charmap) charset {
	return charset{name, narrow(page.EncodeRune, "?"), func(text []byte) []byte {
		decoded, _ := page.NewDecoder().Bytes(text) // every byte has a character
		return decoded
	}}
}

func wide(order binary.AppendByteOrder, mark string) func([]byte) []byte {
	return func(text []byte) []byte {
		out := make([]byte, 0, 2*len(text)+2)
		for _, unit := range utf16.Encode([]rune(mark + string(text))) {
			out = order.AppendUint16(out, unit)
		}
		return out
	}
}

func fromUTF16(mark string) func([]byte) []byte {
	return func(text []byte) []byte {
		if bytes.IndexByte(text, 0) >= 0 {
			if decoded, err := textfile.Decode([]byte(mark + strings.TrimPrefix(string(text), mark))); err == nil {
				return decoded
			}
		}
		return text
	}
}

func (s *subject) charsetMistakes() []mistake {
	var all []mistake
	add := func(detail string, r rank, apply func(*signing)) {
		all = append(all, mistake{Finding{Charset, detail, charsetFix}, apply, r})
	}
	hasBody := len(s.right.Body) > 0 && !s.multipart() && !s.capture.Hidden
	for _, c := range charsets {
		if hasBody {
			add("The body was signed in "+c.name+", but sent in UTF-8.", common, func(w *signing) { w.recodeBody = c.encode })
		}
		if hasBody && c.decode != nil {
			detail := "The body was sent in " + c.name + ", but signed in UTF-8."
			if utf8.Valid(s.body) && !strings.HasPrefix(c.name, "UTF") {
				detail = "The body was read as " + c.name + " before it was signed, though it is UTF-8."
			}
			add(detail, rare, func(w *signing) { w.recodeBody = c.decode })
		}
		// A program that picks the wrong charset often does so for all that it hashes.
		detail := "The string was signed in " + c.name + "."
		add(detail, common, func(w *signing) { w.recodeText = c.encode })
		add("The string and the secret were both encoded in "+c.name+".", rare, func(w *signing) { w.recodeText, w.recodeKey = c.encode, c.encode })
		add("The secret was encoded in "+c.name+".", alone, func(w *signing) { w.recodeKey = c.encode })
		if hasBody && s.scheme.HashBody {
			add(detail, alone, func(w *signing) { w.recodeBody, w.recodeText = c.encode, c.encode })
			add(detail, alone, func(w *signing) { w.recodeBody, w.recodeText, w.recodeKey = c.encode, c.encode, c.encode })
		}
	}
	return all
}
