/* SPDX-License-Identifier: Apache-2.0 */

/* CONFIG_GUST_HOST reads the command line and runs the script, on a thread of its own. */
int main(void)
{
	return 0;
}
