/* An image without twinpath. What linking functions into it adds is their footprint. */
int main(void) { return 0; }
