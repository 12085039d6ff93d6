/** Internal: what each column holds, and which role it gets. */
package tensorlogit.input.columns;
