// For versus_native.py: the scaffold with a loop in the same file, where its calls can be inlined.
#include "scaffold.cpp"

extern "C" void replay(int32_t size, const int32_t *rows, int64_t count, int32_t *answers) {
    void *self = usf_new(size);
    for (const int32_t *row = rows; row < rows + 3 * count; row += 3) {
        if (row[0] == 0) *answers++ = usf_find(self, row[1]);
        else if (row[0] == 1) usf_union(self, row[1], row[2]);
        else usf_split(self, row[1]);
    }
    usf_free(self);
}
