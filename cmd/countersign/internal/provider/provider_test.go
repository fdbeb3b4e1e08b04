package provider_test

import (
	"io/fs"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/countersign/countersign/cmd/countersign/internal/provider"
	"github.com/countersign/countersign/internal/dev/clienttest"
	"github.com/countersign/countersign/specs"
)

// This is the test that tells the author of a new provider which step is missing.
func TestEveryListedProviderIsComplete(t *testing.T) {
	env := clienttest.StartInEnv(t).Env()
	var listed []string
	for _, p := range provider.All() {
		listed = append(listed, p.Name+".yaml")
		require.NotNil(t, p.Profile, "providers/%s must register a profile, and go generate must have run", p.Name)
		require.Contains(t, env, p.Variable("BASE_URL"), "the sandbox needs a stand-in")
		_, err := p.Profile.FromEnv()
		require.NoError(t, err)
		for _, v := range p.Variables() {
			delete(env, p.Variable(v.Suffix))
		}
		for name := range env {
			assert.False(t, strings.HasPrefix(name, p.Variable("")), "the profile lacks %s", name)
		}
	}
	files, err := fs.Glob(specs.Files, "*.yaml")
	require.NoError(t, err)
	assert.ElementsMatch(t, files, listed, "every spec needs its line in internal/schemes")
}
