package sandbox

import "golang.org/x/sys/unix"

const auditArch = unix.AUDIT_ARCH_AARCH64

// This architecture has none of these calls.
var oldOpen, oldChmod, oldAttributeCalls []uint32
