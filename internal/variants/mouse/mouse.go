// Package mouse holds faulty variants of the Mouse reference.
package mouse

import "github.com/mousegrade/mousegrade/internal/audit"

// All returns the variants.
func All() []audit.Variant { return nil }
