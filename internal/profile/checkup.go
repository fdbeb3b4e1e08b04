package profile

import (
	"net/url"

	"github.com/countersign/countersign/internal/rest"
)

// A Checkup is what the doctor command needs to know of a provider.
type Checkup struct {
	// Probes are cheap signed reads, one for each credential. The first is the one that other forms are tried with.
	Probes []Probe
	// Forms lists the ways of signing or addressing on which the provider's sources disagree, other than the one in use.
	Forms func(base *url.URL) []Form
	// NeedID names the reads that want one of several ids, though the spec can mark none of them as required.
	NeedID []string
	// Fixes gives, by the provider's documented error code, what to do about it.
	Fixes map[string]string
	// SpecShape and OtherShape name the two shapes of reply, if the spec describes one and maps another onto it.
	SpecShape, OtherShape string
}

// A Probe is a GET that proves a credential.
type Probe struct {
	Target string
	// Needs is the suffix of the variable without which it is not sent; empty if it always is.
	Needs string
	// MadeUp says that it names an id that does not exist, so that the provider's own "no such thing" is a pass.
	MadeUp bool
}

// A Form is one other way to make a request.
type Form struct {
	Option rest.Option
	// Variable is the NAME=value that selects it for the command line and FromEnv, and Go the option that does in code.
	Variable, Go string
}
