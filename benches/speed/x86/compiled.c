/* What compilers make of ordinary C: LZW compression, a sort and a CRC. Build with bcc -ansi -Md. */
#include <stdio.h>

#define TEXT 8000
#define SLOTS 4099
#define CODES 3000
#define KEYS 2000

static unsigned char text[TEXT];
static int prefix[SLOTS], code[SLOTS];
static unsigned char suffix[SLOTS];
static unsigned keys[KEYS];
static unsigned seed = 1;
static unsigned long crc = 0xFFFFFFFFL;

static unsigned random_word(void)
{
    seed = seed * 25173 + 13849;
    return seed;
}

static void emit(unsigned word)
{
    int bit;
    crc ^= word;
    for (bit = 0; bit < 4; bit++)
        crc = (crc & 1) ? (crc >> 1) ^ 0xEDB88320L : crc >> 1;
}

static void write_text(void)
{
    static char *words[] = {"insert ", "disk ", "the ", "in ", "drive ", "and ", "press ", "a key. "};
    unsigned char *at = text;
    char *word;
    while (at < text + TEXT - 8)
        for (word = words[random_word() >> 13]; *word; word++)
            *at++ = *word;
}

static void compress(void)
{
    int at, slot, next = 256, string = text[0];
    for (slot = 0; slot < SLOTS; slot++)
        code[slot] = -1;
    for (at = 1; at < TEXT; at++) {
        slot = ((unsigned)string * 31 + text[at]) % SLOTS;
        while (code[slot] >= 0 && (prefix[slot] != string || suffix[slot] != text[at]))
            slot = slot ? slot - 1 : SLOTS - 1;
        if (code[slot] >= 0) {
            string = code[slot];
            continue;
        }
        emit(string);
        if (next < CODES) {
            prefix[slot] = string;
            suffix[slot] = text[at];
            code[slot] = next++;
        }
        string = text[at];
    }
}

static void sort(unsigned *first, unsigned *last)
{
    unsigned *left = first, *right = last, pivot = first[(last - first) / 2], swapped;
    while (left <= right) {
        while (*left < pivot)
            left++;
        while (*right > pivot)
            right--;
        if (left <= right) {
            swapped = *left;
            *left++ = *right;
            *right-- = swapped;
        }
    }
    if (first < right)
        sort(first, right);
    if (left < last)
        sort(left, last);
}

int main(void)
{
    int round, at;
    for (round = 0; round < 150; round++) {
        write_text();
        compress();
        for (at = 0; at < KEYS; at++)
            keys[at] = random_word();
        sort(keys, keys + KEYS - 1);
        emit(keys[KEYS / 2]);
    }
    printf("%04X\n", (unsigned)crc);
    return 0;
}
