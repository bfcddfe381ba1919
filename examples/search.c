/* Searching and sorting. The loops' invariants relate their variables, which is what proves the subscripts. */

#include <stddef.h>

#define CAPACITY 64

struct table {
    size_t count;
    int keys[CAPACITY];
};

/* The position of the first key that is not less than `key`. */
size_t lower_bound(const int *keys, size_t count, int key) {
    size_t low = 0;
    size_t high = count;
    while (low < high) {
        size_t middle = low + (high - low) / 2;
        if (keys[middle] < key)
            low = middle + 1;
        else
            high = middle;
    }
    return low;
}

void insertion_sort(int *keys, size_t count) {
    for (size_t i = 1; i < count; i++) {
        int key = keys[i];
        size_t j = i;
        while (j > 0 && keys[j - 1] > key) {
            keys[j] = keys[j - 1];
            j--;
        }
        keys[j] = key;
    }
}

/* Keeps the keys in order. Gives the new key's position, or -1 if the table is full. */
int insert(struct table *table, int key) {
    size_t at = table->count;
    if (at >= CAPACITY)
        return -1;
    table->count = at + 1;
    while (at > 0 && table->keys[at - 1] > key) {
        table->keys[at] = table->keys[at - 1];
        at--;
    }
    table->keys[at] = key;
    return (int)at;
}
