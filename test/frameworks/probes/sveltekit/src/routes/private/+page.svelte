<p>Private.</p>
