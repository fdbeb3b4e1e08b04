package explain

import (
	"slices"
	"strconv"
	"strings"

	"github.com/countersign/countersign/auth"
)

// commonAgents are what HTTP libraries send when they are not told otherwise, and the provider's sample.
var commonAgents = []string{"Go-http-client/1.1", "Go-http-client/2.0", "TestUserAgent", "countersign", "node", "undici", "node-fetch", "GuzzleHttp/7", "curl"}

func (s *subject) headerMistakes() []mistake {
	var all []mistake
	lower := strings.ToLower(s.right.Method)
	for _, method := range []string{lower, s.right.Method[:min(1, len(lower))] + lower[min(1, len(lower)):]} {
		all = append(all, mistake{Finding{MethodCase, "The method was signed as " + method + ".", "Sign the method in upper case."},
			func(w *signing) { w.Method = method }})
	}
	return slices.Concat(all, s.windowMistakes(), s.agentMistakes(), s.timestampMistakes())
}

func (s *subject) windowMistakes() []mistake {
	name := s.scheme.WindowHeader
	if name == "" {
		return nil
	}
	fix := "Sign the value of " + name + " on the fourth line, and leave that line empty if the header is not sent."
	all := []mistake{{Finding{RecvWindow, "The line of the receive window was left out.", fix}, func(w *signing) {
		w.rejoin = func(l *layout) { l.parts[3], l.gaps[4] = "", "" }
	}}}
	for _, window := range []string{"", "0", "1000", "5000", "10000", "15000", "20000", "30000", "60000", "120000", "null", "undefined", "None"} {
		detail := "The receive window was signed as " + strconv.Quote(window) + ", but " + name + " is not sent."
		if s.right.Window != "" {
			detail = "The receive window was signed as " + strconv.Quote(window) + ", but sent as " + strconv.Quote(s.right.Window) + "."
		}
		all = append(all, mistake{Finding{RecvWindow, detail, fix}, func(w *signing) { w.Window = window }})
	}
	return all
}

func (s *subject) agentMistakes() []mistake {
	if s.scheme.UserAgent == "" {
		return nil
	}
	sent := s.right.UserAgent
	product, _, _ := strings.Cut(sent, " ")
	name, _, _ := strings.Cut(product, "/")
	var all []mistake
	for _, agent := range append([]string{"", product, name, strings.ToLower(sent), "User-Agent: " + sent}, commonAgents...) {
		detail := "The User-Agent was signed as " + strconv.Quote(agent) + ", but sent as " + strconv.Quote(sent) + "."
		all = append(all, mistake{Finding{UserAgent, detail, "Set the User-Agent header yourself, and sign that value first."},
			func(w *signing) { w.UserAgent = agent }})
	}
	return all
}

func (s *subject) timestampMistakes() []mistake {
	var all []mistake
	for _, sentAs := range []auth.TimeFormat{auth.UnixSeconds, auth.UnixMillis} {
		t, err := sentAs.Parse(s.right.Timestamp)
		if err != nil || t.Year() < 1980 || t.Year() > 3000 {
			continue
		}
		for _, signedAs := range []auth.TimeFormat{auth.UnixSeconds, auth.UnixMillis, auth.RFC3339Millis} {
			text := string(signedAs.Append(nil, t))
			all = append(all, mistake{
				Finding{TimestampUnit, "The timestamp was signed as " + text + ", which is not what was sent.", "Send and sign " + s.scheme.TimeFormat.String() + "."},
				func(w *signing) { w.Timestamp = text },
			})
		}
	}
	return all
}
