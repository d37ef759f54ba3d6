// Calls fusionset through cgo. Install the library where pkg-config finds it, then: go run .
package main

// #cgo pkg-config: fusionset
// #include <fusionset.h>
import "C"

import (
	"fmt"
	"log"
)

func main() {
	set := C.fs_new()
	if set == nil {
		log.Fatal("out of memory")
	}
	defer C.fs_free(set)

	// Each cgo call is expensive, so pass a whole slice of keys at once.
	const big = 1 << 53
	keys := []C.uint64_t{big + 1, 7, big}
	if status := C.fs_insert_many(set, &keys[0], C.size_t(len(keys)), nil); status < 0 {
		log.Fatal(C.GoString(C.fs_strerror(status)))
	}

	fmt.Println("length", C.fs_len(set))
	fmt.Println("rank", C.fs_rank(set, big+1))
	var key C.uint64_t
	if C.fs_select(set, 2, &key) {
		fmt.Println("select", key)
	}
	if C.fs_pred(set, big+1, &key) {
		fmt.Println("pred", key)
	}
}
