package mypl

import "github.com/mousegrade/mousegrade/internal/audit"

// All returns the variants.
func All() []audit.Variant { return nil }
