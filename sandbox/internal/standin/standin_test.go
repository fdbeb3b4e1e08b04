package standin

import (
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/countersign/countersign/internal/contract"
	"github.com/countersign/countersign/internal/schemes"
)

func TestEveryProviderHasAStandInWhoseHandlersAreInItsSpec(t *testing.T) {
	var names []string
	for _, s := range All() {
		names = append(names, s.Scheme.Name)
		spec, err := contract.Load(s.Scheme.Name)
		require.NoError(t, err)
		for operation := range s.Handlers {
			assert.NotNil(t, spec.Named(operation), "%s has no operation %s", s.Scheme.Name, operation)
		}
	}
	assert.ElementsMatch(t, schemes.Names(), names)
}
