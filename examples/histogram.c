/* Draws how often each letter occurs on standard input. It has one mistake: try it on empty input. */

#include <stdio.h>

#define LETTERS 26
#define WIDTH 60

static void draw_bar(char label, unsigned long length) {
    printf("%c ", label);
    for (unsigned long column = 0; column < length; column++)
        putchar('#');
    putchar('\n');
}

int main(void) {
    unsigned long counts[LETTERS] = {0};
    unsigned long total = 0;
    int c;
    while ((c = getchar()) != EOF) {
        if (c >= 'A' && c <= 'Z')
            c += 'a' - 'A';
        if (c < 'a' || c > 'z')
            continue;
        int letter = c - 'a';
        counts[letter]++;
        total++;
    }
    for (int letter = 0; letter < LETTERS; letter++)
        draw_bar((char)('a' + letter), counts[letter] * WIDTH / total);
    return 0;
}
