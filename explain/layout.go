package explain

import (
	"encoding/hex"
	"fmt"
	"slices"
	"strings"

	"github.com/countersign/countersign/auth"
)

// A layout is a signed string cut into its parts. gaps[i] stands before parts[i], and the last gap after them all.
type layout struct{ parts, gaps []string }

func (l *layout) pieces() []string {
	pieces := []string{l.gaps[0]}
	for i, part := range l.parts {
		pieces = append(pieces, part, l.gaps[i+1])
	}
	return pieces
}

func (s *subject) layout(signed string, m *auth.Message) *layout {
	if lines := strings.Count(string(s.scheme.SignedBytes(auth.Message{})), "\n") + 1; lines > 1 {
		gaps := slices.Repeat([]string{"\n"}, lines+1)
		gaps[0], gaps[lines] = "", ""
		return &layout{strings.SplitN(signed, "\n", lines), gaps}
	}
	if s.scheme.UserAgent != "" {
		target := signed[len(m.UserAgent)+len(m.Method)+1 : len(signed)-len(m.Body)]
		return &layout{[]string{m.UserAgent, m.Method, target, string(m.Body)}, []string{"", "", " ", "", ""}}
	}
	return &layout{[]string{signed[:len(m.Body)], signed[len(m.Body):]}, []string{"", "", ""}}
}

func (s *subject) separatorMistakes() []mistake {
	right := s.layout(string(s.scheme.SignedBytes(s.right)), &s.right)
	last := len(right.parts)
	fix := "Put nothing between the body and the path, and nothing round them."
	switch {
	case right.gaps[1] == "\n":
		fix = fmt.Sprintf("Join the %d parts with one LF each, empty ones too, and add nothing at the end.", last)
	case s.scheme.UserAgent != "":
		fix = "Put one space after the method, and no other separator."
	}
	var all []mistake
	add := func(detail string, rejoin func(*layout)) {
		all = append(all, mistake{Finding{Separator, detail, fix}, func(w *signing) { w.rejoin = rejoin }})
	}
	for _, gap := range []string{"\r\n", "\n", "", " ", `\n`, "|", ":", "."} {
		for _, end := range slices.Compact([]string{"", gap}) {
			detail := fmt.Sprintf("The parts were joined with %q.", gap)
			if end != "" {
				detail = fmt.Sprintf("Every part, the last too, was followed by %q.", gap)
			}
			add(detail, func(l *layout) {
				for i := 1; i < last; i++ {
					l.gaps[i] = gap
				}
				l.gaps[last] = end
			})
		}
	}
	for i, was := range right.gaps {
		place := fmt.Sprintf("after part %d", i)
		switch i {
		case 0:
			place = "at the start"
		case last:
			place = "at the end"
		}
		for _, gap := range []string{"", "\n", "\r\n", " ", was + was, was + " ", " " + was} {
			if gap != was {
				add(fmt.Sprintf("The string has %q %s, where %q belongs.", gap, place, was), func(l *layout) { l.gaps[i] = gap })
			}
		}
	}
	add("Empty parts were left out, with their separators.", func(l *layout) {
		for i := 1; i < last; i++ {
			if l.parts[i] == "" {
				l.gaps[i] = ""
			}
		}
	})
	if right.gaps[1] == "" && s.scheme.UserAgent != "" {
		add("Newlines were put after the User-Agent and after the target.", func(l *layout) { l.gaps[1], l.gaps[3] = "\n", "\n" })
	}
	return all
}

// chainMistakes are the readings of the pseudocode on Yandex's page, in which each HMAC keys the next.
func (s *subject) chainMistakes() []mistake {
	if s.scheme.UserAgent == "" {
		return nil
	}
	finding := Finding{ChainedHMAC, "Each part was signed in turn, with the HMAC so far as its key.", "Compute one HMAC over all the parts together."}
	var all []mistake
	for _, steps := range []func(agent, method, space, target, body string) []string{
		func(a, m, s, t, b string) []string { return []string{a, m, s, t, b} },
		func(a, m, s, t, b string) []string { return []string{a, m + s + t, b} },
		func(a, m, s, t, b string) []string { return []string{a, m + s, t, b} },
		func(a, m, s, t, b string) []string { return []string{a, m, s + t, b} },
		func(a, m, _, t, b string) []string { return []string{a, m, t, b} },
	} {
		for _, habit := range []struct{ hexKeys, skipEmpty bool }{{false, false}, {true, false}, {false, true}, {true, true}} {
			chain := func(key []byte, l *layout) (mac []byte) {
				for _, step := range steps(l.parts[0], l.parts[1], l.gaps[2], l.parts[2], l.parts[3]) {
					if step == "" && habit.skipEmpty {
						continue
					}
					mac = sum(key, step)
					if key = mac; habit.hexKeys {
						key = hex.AppendEncode(nil, mac)
					}
				}
				return mac
			}
			all = append(all, mistake{finding, func(w *signing) { w.chain = chain }})
		}
	}
	return all
}
