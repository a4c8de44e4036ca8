package command

import (
	"context"
	"errors"
	"testing"
	"time"

	"github.com/mousegrade/mousegrade/harness/sandbox"
)

func TestLargeFoldersGetFewBoxes(t *testing.T) {
	pool := newBoxPool(sandbox.Scratch, maxCopiedBytes)
	defer pool.close()
	first, err := pool.take(t.Context())
	second, secondErr := pool.take(t.Context())
	if err = errors.Join(err, secondErr); err != nil {
		t.Fatal(err)
	}
	defer pool.giveBack(second)
	brief, cancel := context.WithTimeout(t.Context(), 20*time.Millisecond)
	defer cancel()
	if _, err := pool.take(brief); !errors.Is(err, context.DeadlineExceeded) {
		t.Errorf("asking for a third box gave %v", err)
	}
	pool.giveBack(first)
	again, err := pool.take(t.Context())
	if err != nil || again != first {
		t.Fatalf("the idle box was not used again: %v", err)
	}
	pool.giveBack(again)
}
